import { createContext } from 'svelte';
import type { NameSource } from '../../engine/contract/options';
import type { Spec } from '../../engine/contract/spec';
import type { Choice } from '../controls/types';

/** Where a form's pickers find their candidates. Make each a getter, so that they stay current. */
export interface FormSources extends Readonly<Record<NameSource | 'period', readonly Choice[]>> {
  readonly analyses: readonly { readonly name: string; readonly spec: Spec }[];
  /** Makes an analysis of a specification that an option holds. */
  open?(spec: Spec): unknown;
}

/** A screen that shows OptionFields calls `provideSources` first. */
export const [formSources, provideSources] = createContext<FormSources>();
