<!-- @component Every guess of the importer, each of which can be overruled. -->
<script lang="ts">
  import type { ImportOptions, ImportReport } from '../../../projects/import';
  import Checkbox from '../../controls/Checkbox.svelte';
  import Field from '../../controls/Field.svelte';
  import MultiPicker from '../../controls/MultiPicker.svelte';
  import NumberInput from '../../controls/NumberInput.svelte';
  import Select from '../../controls/Select.svelte';

  interface Props {
    options: ImportOptions;
    /** Absent until the file has been read once. */
    report: ImportReport | undefined;
    onchange: (patch: ImportOptions) => void;
  }

  let { options, report, onchange }: Props = $props();
  const used = $derived({ ...report?.settings, ...options });
  const isText = $derived(!report || report.format === 'text');
  const isGrid = $derived(isText || report?.format === 'excel');
  const markers = $derived(report?.settings.missing ?? []);

  const ENCODINGS = {
    'utf-8': 'UTF-8',
    'utf-16le': 'UTF-16',
    'windows-1252': 'Western (Windows)',
    macintosh: 'Western (old Mac)',
    'windows-1250': 'Central European',
    'windows-1251': 'Cyrillic',
    'windows-1253': 'Greek',
    'windows-1254': 'Turkish',
    'windows-1255': 'Hebrew',
    'windows-1256': 'Arabic',
    'windows-1257': 'Baltic',
    shift_jis: 'Japanese',
    gbk: 'Chinese, simplified',
    big5: 'Chinese, traditional',
    'euc-kr': 'Korean',
  };

  const reset = (name: keyof ImportOptions): (() => void) | undefined =>
    options[name] === undefined ? undefined : () => onchange({ [name]: undefined });
</script>

{#snippet choice(
  name: 'sheet' | 'encoding' | 'delimiter' | 'decimal' | 'thousands' | 'dateOrder',
  label: string,
  known: [string, string][],
)}
  {@const value = used[name]}
  {@const choices = known.some(([key]) => key === value) ? known : [[value, value ?? 'Automatic'] as const, ...known]}
  <Field {label} onreset={reset(name)}>
    {#snippet children(id)}
      <Select
        {id}
        {value}
        choices={choices.map(([key, text]) => ({ value: key, label: text }))}
        onchange={(picked) => onchange({ [name]: picked })}
      />
    {/snippet}
  </Field>
{/snippet}

{#snippet count(name: 'headerLine' | 'subheaderRows' | 'footerRows', label: string, help: string)}
  <Field {label} {help} onreset={reset(name)}>
    {#snippet children(id)}
      <NumberInput {id} integer min={0} value={used[name]} onchange={(value) => onchange({ [name]: value })} />
    {/snippet}
  </Field>
{/snippet}

{#if report?.sheets && report.sheets.length > 1}
  {@render choice(
    'sheet',
    'Sheet',
    report.sheets.map((name) => [name, name]),
  )}
{/if}
{#if isText || used.encoding}{@render choice('encoding', 'Encoding', Object.entries(ENCODINGS))}{/if}
{#if isText}
  {@render choice(
    'delimiter',
    'Separator',
    Object.entries({ ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar', ' ': 'Spaces' }),
  )}
{/if}
{#if isGrid}
  <div class="pair">
    {@render choice('decimal', 'Decimals', Object.entries({ '.': '1.5', ',': '1,5' }))}
    {@render choice(
      'thousands',
      'Thousands',
      Object.entries({ '': '1000', ',': '1,000', '.': '1.000', ' ': '1 000', "'": "1'000" }),
    )}
  </div>
  {#if used.dateOrder}{@render choice(
      'dateOrder',
      'Date order',
      Object.entries({ dmy: 'Day first', mdy: 'Month first' }),
    )}{/if}
  {@render count(
    'headerLine',
    'Header line',
    'The line with the column names, counting blank lines too; 0 if there is none.',
  )}
  <div class="pair">
    {@render count(
      'subheaderRows',
      'Subheaders',
      'Rows of units or descriptions just under the header, which are left out.',
    )}
    {@render count('footerRows', 'Footer rows', 'Rows of notes or totals at the end, which are left out.')}
  </div>
{/if}
<Field
  label="Also missing"
  help="Values that mean missing, such as -999. Blanks, NA, n/a, NULL and a full stop always do."
>
  {#snippet children(id)}
    <MultiPicker
      {id}
      custom
      values={options.missing ?? []}
      choices={['-9', '-99', '-999', '-9999'].map((value) => ({ value, label: value }))}
      onchange={(missing) => onchange({ missing })}
    />
    {#if markers.length}<p class="small soft">
        Read as missing: {markers
          .slice(0, 8)
          .map((marker) => `“${marker}”`)
          .join(' ')}
      </p>{/if}
  {/snippet}
</Field>
{#if isText}<Checkbox
    label="Fill short lines"
    checked={options.padRows ?? false}
    onchange={(on) => onchange({ padRows: on || undefined })}
  />{/if}
<Checkbox
  label="Letter case tells ids apart"
  checked={options.matchCase ?? false}
  onchange={(on) => onchange({ matchCase: on || undefined })}
/>

<style>
  .pair {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 10px;
  }
</style>
