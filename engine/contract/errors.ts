import type { SpecPatch } from './spec';

/** A change to the specification that would mend a refusal; the app offers it as a button. */
export interface Remedy {
  readonly label: string;
  readonly patch: SpecPatch;
}

/** A fault in the user's data or specification. The message names the cause and what to do. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    message: string,
    readonly remedies: readonly Remedy[] = [],
  ) {
    super(message);
  }
}

/** An error as plain data, to cross a thread or a process. */
export interface Failure {
  readonly kind: 'input' | 'internal';
  readonly message: string;
  readonly remedies: readonly Remedy[];
}

export function toFailure(error: unknown): Failure {
  if (error instanceof InputError) return { kind: 'input', message: error.message, remedies: error.remedies };
  return { kind: 'internal', message: error instanceof Error ? error.message : String(error), remedies: [] };
}

export const fromFailure = ({ kind, message, remedies }: Failure): Error =>
  kind === 'input' ? new InputError(message, remedies) : new Error(message);

/** Runs `step`, returning a refusal in place of throwing it. Any other error is a bug and still throws. */
export function attempt<T>(step: () => T): T | InputError {
  try {
    return step();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
