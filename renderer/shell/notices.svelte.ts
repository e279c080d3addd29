import { isCancelled } from '../client/service';

export interface Toast {
  readonly id: number;
  readonly text: string;
  readonly isError?: boolean;
  readonly action?: { readonly label: string; run(): unknown };
}

export interface Question {
  readonly title: string;
  readonly label: string;
  readonly value: string;
  /** The text of the button that accepts. */
  readonly accept: string;
  readonly suggestions?: readonly string[];
  answer(text: string | undefined): void;
}

const SHOWN_MS = 5000;
let lastId = 0;

export const notices = $state<{ toasts: Toast[]; question?: Question }>({ toasts: [] });

export function dismiss(id: number): void {
  notices.toasts = notices.toasts.filter((toast) => toast.id !== id);
}

/** A passing message; an error stays until it is dismissed. */
export function notify(text: string, extras: Pick<Toast, 'isError' | 'action'> = {}): void {
  const id = ++lastId;
  notices.toasts = [...notices.toasts.filter((toast) => toast.text !== text).slice(-2), { id, text, ...extras }];
  if (!extras.isError) setTimeout(() => dismiss(id), SHOWN_MS);
}

export function report(error: unknown): void {
  if (!isCancelled(error)) notify(error instanceof Error ? error.message : String(error), { isError: true });
}

/** Asks for one line of text. Undefined when the user cancels. */
export const ask = (question: Omit<Question, 'answer'>): Promise<string | undefined> =>
  new Promise((resolve) => {
    notices.question = {
      ...question,
      answer(text) {
        notices.question = undefined;
        resolve(text);
      },
    };
  });
