<script lang="ts">
  import { COMMAND_NAME, quotableNumbers, type QuotedNumber, quotedText } from '../../projects/present/quoted-numbers';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import NumberInput from '../controls/NumberInput.svelte';
  import Picker from '../controls/Picker.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import { workspace } from '../shell/workspace.svelte';
  import Card from './Card.svelte';
  import { analysisChoices, moved, replaced, without } from './lists';
  import { projectVersion } from './project-version.svelte';

  let { numbers, onchange }: { numbers: readonly QuotedNumber[]; onchange: (numbers: QuotedNumber[]) => unknown } =
    $props();

  const version = projectVersion(() => workspace.current?.id);
  const entries = resource(
    () => ({ ids: numbers.map(({ analysis }) => analysis), version: version.count }),
    service.links.entries,
  );

  const isTaken = (command: string): boolean => numbers.some((number) => number.command === command);
  const check = (text: string): string | undefined =>
    !COMMAND_NAME.test(text)
      ? 'Use the letters A to Z only.'
      : isTaken(text)
        ? 'Another number has that name.'
        : undefined;

  async function add(analysis: string): Promise<void> {
    const [entry] = await service.links.entries({ ids: [analysis], compute: true });
    let command = 'Quoted';
    for (let count = 0; isTaken(command); count++)
      command = `Quoted${'Z'.repeat(count / 26)}${String.fromCharCode(65 + (count % 26))}`;
    onchange([...numbers, { command, analysis, path: quotableNumbers(entry)[0]?.path ?? [] }]);
  }
</script>

<ul class="stack">
  <li class="small soft">
    Each analysis’s headline estimate, interval and sample size get a LaTeX command. Add any other number here.
  </li>
  {#each numbers as number, place (place)}
    {@const entry = entries.value?.find(({ id }) => id === number.analysis)}
    {@const set = (change: Partial<QuotedNumber>): unknown =>
      onchange(replaced(numbers, place, { ...number, ...change }))}
    <Card
      name={workspace.find(number.analysis)?.name ?? 'Deleted analysis'}
      tag={entry?.result && quotedText(number, entry.result)}
      {place}
      count={numbers.length}
      onmove={(to) => onchange(moved(numbers, place, to))}
      onremove={() => onchange(without(numbers, place))}
    >
      <Picker
        label="Number"
        value={JSON.stringify(number.path)}
        choices={entry?.result
          ? quotableNumbers(entry).map(({ path, label }) => ({ value: JSON.stringify(path), label }))
          : [{ value: JSON.stringify(number.path), label: number.path.join(', ') }]}
        onchange={(path) => path && set({ path: JSON.parse(path) })}
      />
      <div class="name">
        <TextInput mono label="Command" value={number.command} {check} onchange={(command) => set({ command })} />
        <NumberInput
          label="Decimal places"
          placeholder="Digits"
          integer
          min={0}
          max={10}
          value={number.digits}
          onchange={(digits) => set({ digits })}
        />
      </div>
    </Card>
  {/each}
  <li>
    <Picker
      label="Add a number"
      placeholder="Add a number from…"
      value={undefined}
      choices={analysisChoices()}
      onchange={(id) => id && add(id)}
    />
  </li>
</ul>

<style>
  ul {
    --gap: 6px;
  }
  .name {
    display: grid;
    grid-template-columns: 1fr 72px;
    gap: 6px;
  }
</style>
