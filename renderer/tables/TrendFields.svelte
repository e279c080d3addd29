<!-- @component The restriction behind a table of robust intervals. All its columns share it. -->
<script lang="ts">
  import { panelOptions } from '../../engine/contract/dashboard';
  import type { OptionChoice } from '../../engine/contract/spec';
  import Disclosure from '../controls/Disclosure.svelte';
  import OptionFields from '../form/OptionFields.svelte';
  import { provideSources } from '../form/sources';

  let { values, onchange }: { values: OptionChoice; onchange: (values: OptionChoice) => unknown } = $props();
  provideSources({ unit: [], column: [], term: [], period: [], analyses: [] });

  const { restriction, target, range, sign, monotone, window } = panelOptions.trends;
  const main = { restriction, target, range: { ...range, help: 'The rows go from 0 to this, in four or five steps.' } };
  const further = { sign, monotone, window };

  // M has other units under another restriction.
  const change = (next: OptionChoice): unknown =>
    onchange(next.restriction === values.restriction ? next : { ...next, range: undefined });
</script>

<OptionFields options={main} {values} onchange={change} />
<Disclosure title="Sign, direction and window" open={Object.keys(further).some((name) => values[name] !== undefined)}>
  <div class="stack"><OptionFields options={further} {values} onchange={change} /></div>
</Disclosure>
