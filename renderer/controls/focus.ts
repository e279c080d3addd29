/** Lets the arrow keys, Home and End move among the elements that match `selector`. */
export function moveFocus(event: KeyboardEvent, selector: string): void {
  const all = [...document.querySelectorAll<HTMLElement>(selector)];
  const place = all.indexOf(document.activeElement as HTMLElement);
  const next = { ArrowDown: place + 1, ArrowUp: Math.max(place, 0) - 1, Home: 0, End: -1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  all.at(next % all.length)?.focus();
}

/** Makes a text box hand over what is being typed in it, before a command reads the form. */
export function commitTyping(): void {
  document.activeElement?.dispatchEvent(new Event('commit'));
}
