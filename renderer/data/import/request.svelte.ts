import type { Granted } from '../../../main/service/files';
import type { ImportOptions } from '../../../projects/import';

/** A file whose preview is open. */
export interface ImportRequest {
  readonly file: Granted;
  readonly options: ImportOptions;
  /** If this fails, the preview stays open and says why. */
  accept(options: ImportOptions): Promise<void>;
  close(): void;
}

class Requests {
  /** Files that arrive together wait their turn. */
  waiting = $state.raw<readonly ImportRequest[]>([]);
}

export const importRequests = new Requests();

/** Shows a file's preview, and runs `read` with the options accepted. Undefined when the user cancels. */
export const previewThen = <T>(
  file: Granted,
  options: ImportOptions,
  read: (options: ImportOptions) => Promise<T>,
): Promise<T | undefined> =>
  new Promise((resolve) => {
    const finish = (outcome?: T): void => {
      importRequests.waiting = importRequests.waiting.filter((other) => other !== request);
      resolve(outcome);
    };
    const request: ImportRequest = {
      file,
      options,
      accept: (chosen) => read(chosen).then(finish),
      close: () => finish(),
    };
    importRequests.waiting = [...importRequests.waiting, request];
  });
