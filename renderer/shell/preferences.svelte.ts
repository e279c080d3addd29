import { MediaQuery } from 'svelte/reactivity';
import type { Json } from '../../engine/contract/spec';
import { service } from '../client/service';

const systemIsDark = new MediaQuery('(prefers-color-scheme: dark)');

/** What the interface remembers on this computer: the theme, pane widths, folded sections. */
class Preferences {
  values = $state.raw<Readonly<Record<string, Json>>>({});

  get<T extends Json>(name: string, fallback: T): T {
    return typeof this.values[name] === typeof fallback ? (this.values[name] as T) : fallback;
  }

  set(name: string, value: Json): void {
    this.values = { ...this.values, [name]: value };
    void service.session.setPreference({ name, value });
  }

  get theme(): 'light' | 'dark' {
    const chosen = this.get<string>('theme', 'system');
    return chosen === 'dark' || (chosen !== 'light' && systemIsDark.current) ? 'dark' : 'light';
  }
}

export const preferences = new Preferences();
