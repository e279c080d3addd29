import type { LucideProps } from '@lucide/svelte';
import type { Component } from 'svelte';

/** Import one as `@lucide/svelte/icons/NAME`; the package's index would compile thousands. */
export type Icon = Component<LucideProps>;

export interface Choice<Value = string> {
  readonly value: Value;
  readonly label: string;
  /** Shown beside the label, and searched: a column's variable label, say. */
  readonly detail?: string;
}

export type MenuEntry =
  | 'separator'
  | { readonly heading: string }
  | {
      readonly label: string;
      readonly icon?: Icon;
      readonly hint?: string;
      readonly disabled?: boolean;
      run(): unknown;
    };
