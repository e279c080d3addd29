<!-- @component A table of any size. Only the cells in view exist, on a layer that stays put while an empty box scrolls. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { CellView, ColumnView, Window } from '../../../projects/import/view';
  import { formatCount } from '../../../projects/present/numbers';
  import type { MenuEntry } from '../../controls/types';
  import { columnEdges, HEADER_HEIGHT, keyMove, MOST_SCROLL, ROW_HEIGHT, span } from './geometry';
  import Heading from './Heading.svelte';

  interface Props {
    label: string;
    rows: number;
    columns: readonly ColumnView[];
    /** Null is missing, and undefined not yet loaded. */
    cell: (row: number, column: number) => CellView | null | undefined;
    /** A word shown under some columns' names, such as their role. */
    tags?: ReadonlyMap<string, string>;
    menu?: (column: ColumnView) => MenuEntry[];
    onview?: (window: Window) => void;
    chosen?: { row: number; column: number };
  }

  let { label, rows, columns, cell, tags = new Map(), menu, onview, chosen = $bindable() }: Props = $props();
  const id = $props.id();
  let scroller: HTMLElement;
  let [width, height, scrollTop, scrollLeft] = $state([0, 0, 0, 0]);

  const gutter = $derived(22 + 7 * formatCount(rows).length);
  const edges = $derived(columnEdges(columns, tags));
  const bodyHeight = $derived(Math.max(ROW_HEIGHT, height - HEADER_HEIGHT));
  const travel = $derived(Math.max(0, rows * ROW_HEIGHT - bodyHeight));
  const rate = $derived(Math.max(1, travel / MOST_SCROLL));
  const top = $derived(Math.min(travel, scrollTop * rate));
  const firstRow = $derived(Math.floor(top / ROW_HEIGHT));
  const rowCount = $derived(Math.min(rows - firstRow, Math.ceil(bodyHeight / ROW_HEIGHT) + 1));
  const firstColumn = $derived(
    Math.max(
      0,
      edges.findLastIndex((edge) => edge <= scrollLeft),
    ),
  );
  const endColumn = $derived(
    Math.min(columns.length, edges.findLastIndex((edge) => edge < scrollLeft + width - gutter) + 1),
  );
  const shownColumns = $derived(span(firstColumn, endColumn));
  const template = $derived(shownColumns.map((place) => `${edges[place + 1] - edges[place]}px`).join(' '));
  const chosenInView = $derived(
    chosen && chosen.row >= firstRow && chosen.row < firstRow + rowCount && shownColumns.includes(chosen.column),
  );

  $effect(() => {
    const [window, tell] = [
      { row: firstRow, rows: rowCount, column: firstColumn, columns: shownColumns.length },
      onview,
    ];
    untrack(() => tell?.(window));
  });

  const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

  export function scrollTo(row: number, column: number): void {
    const [view, y] = [scroller.clientHeight - HEADER_HEIGHT, row * ROW_HEIGHT];
    const wanted = clamp(top, y + ROW_HEIGHT - view, y);
    if (wanted !== top) scroller.scrollTop = (wanted > top ? Math.ceil : Math.floor)(wanted / rate);
    scroller.scrollLeft = Math.min(
      edges[column],
      Math.max(scrollLeft, edges[column + 1] + gutter - scroller.clientWidth),
    );
  }

  export function choose(row: number, column: number): void {
    chosen = { row: clamp(row, 0, rows - 1), column: clamp(column, 0, columns.length - 1) };
    scrollTo(chosen.row, chosen.column);
    scroller.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    const move = event.target === scroller && rows > 0 && keyMove(event, rowCount - 2);
    if (!move) return;
    event.preventDefault();
    const from = chosen ?? { row: firstRow, column: firstColumn };
    choose(from.row + move[0], from.column + move[1]);
  }

  function oncopy(event: ClipboardEvent): void {
    const content = document.activeElement === scroller && chosen && cell(chosen.row, chosen.column);
    if (!content) return;
    event.preventDefault();
    event.clipboardData?.setData('text/plain', content.exact ?? content.text);
  }
</script>

<svelte:document {oncopy} />

<div class="frame">
  <div
    class="scroller"
    role="grid"
    tabindex="0"
    aria-label={label}
    aria-readonly="true"
    aria-rowcount={rows + 1}
    aria-colcount={columns.length + 1}
    aria-activedescendant={chosenInView ? id : undefined}
    bind:this={scroller}
    bind:clientWidth={width}
    bind:clientHeight={height}
    onscroll={() => ({ scrollTop, scrollLeft } = scroller)}
    {onkeydown}
  >
    <div
      style:width="{gutter + edges[columns.length]}px"
      style:height="{height + Math.ceil(travel / rate)}px"
      class="extent"
    >
      <div
        class="layer"
        style:width="{width}px"
        style:height="{height}px"
        style:--columns="{gutter}px {template}"
        style:--shift="{edges[firstColumn] - scrollLeft}px"
      >
        <div role="row" class="head" aria-rowindex={1} style:height="{HEADER_HEIGHT}px">
          <div role="columnheader" class="gutter"><span class="visually-hidden">Row</span></div>
          {#each shownColumns as place (place)}
            <div role="columnheader" class="cell" aria-colindex={place + 2}>
              <Heading column={columns[place]} tag={tags.get(columns[place].name)} {menu} />
            </div>
          {/each}
        </div>
        <div role="rowgroup" style:margin-top="{firstRow * ROW_HEIGHT - top}px">
          {#each span(0, rowCount) as offset (offset)}
            {@const row = firstRow + offset}
            <div role="row" aria-rowindex={row + 2} style:height="{ROW_HEIGHT}px" class:current={row === chosen?.row}>
              <div role="rowheader" class="gutter">{formatCount(row + 1)}</div>
              {#each shownColumns as column (column)}
                {@const content = cell(row, column)}
                {@const isChosen = row === chosen?.row && column === chosen.column}
                <!-- svelte-ignore a11y_interactive_supports_focus -->
                <div
                  role="gridcell"
                  id={isChosen ? id : undefined}
                  class={[
                    'cell',
                    'truncate',
                    { right: columns[column].numeric, stray: content?.stray, missing: content === null },
                  ]}
                  aria-colindex={column + 2}
                  aria-selected={isChosen}
                  onpointerdown={() => (chosen = { row, column })}
                >
                  {content?.text}
                </div>
              {/each}
            </div>
          {/each}
        </div>
      </div>
    </div>
  </div>
</div>

<style>
  .frame {
    position: relative;
    flex: 1;
    min-height: 0;
  }
  .scroller {
    position: absolute;
    inset: 0;
    overflow: auto;
    outline-width: 1px;
    font-variant-numeric: tabular-nums;
  }
  .extent {
    min-width: 100%;
  }
  .layer {
    position: sticky;
    top: 0;
    left: 0;
    overflow: clip;
    user-select: none;
  }
  [role='row'] {
    display: grid;
    grid-template-columns: var(--columns);
    line-height: 23px;
  }
  .head {
    position: relative;
    z-index: 2;
    border-bottom: 1px solid var(--line-strong);
    background: var(--panel);
  }
  .cell {
    position: relative;
    left: var(--shift);
    min-width: 0;
    border-right: 1px solid var(--line);
  }
  [role='gridcell'] {
    padding: 0 10px;
    border-bottom: 1px solid var(--line);
  }
  .gutter {
    z-index: 1;
    padding-right: 9px;
    border-right: 1px solid var(--line);
    background: var(--panel);
    color: var(--faint);
    font-size: 11px;
    text-align: right;
  }
  .right {
    text-align: right;
  }
  .missing::before {
    content: '·';
    color: var(--faint);
  }
  .current .cell {
    background: var(--panel);
  }
  .cell.stray {
    background: var(--warning-wash);
    color: var(--warning);
    font-weight: 600;
  }
  [aria-selected='true'] {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
</style>
