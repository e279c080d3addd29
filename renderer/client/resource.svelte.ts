import { untrack } from 'svelte';

export interface Resource<T> {
  /** The last value loaded; it stays while the next one loads. */
  readonly value: T | undefined;
  readonly error: Error | undefined;
  readonly loading: boolean;
}

/**
 * Calls `load` again whenever the input changes in content, and ignores answers that come too late.
 * An undefined input loads nothing. Call it while a component is being set up.
 */
export function resource<Input, T>(input: () => Input | undefined, load: (input: Input) => Promise<T>): Resource<T> {
  let value = $state.raw<T>();
  let error = $state.raw<Error>();
  let loading = $state(false);
  const key = $derived(JSON.stringify(input()) as string | undefined);

  $effect(() => {
    let isCurrent = true;
    const settle = (loaded: T | undefined, failure?: Error): void => {
      if (isCurrent) [value, error, loading] = [loaded, failure, false];
    };
    if (key === undefined) return settle(undefined);
    loading = true;
    const given = JSON.parse(key) as Input;
    untrack(() => load(given)).then(settle, (failure: Error) => settle(undefined, failure));
    return () => (isCurrent = false);
  });

  return {
    get value() {
      return value;
    },
    get error() {
      return error;
    },
    get loading() {
      return loading;
    },
  };
}
