<script lang="ts">
  import { commands, type CommandName } from '../../projects/present/commands';
  import { shortcutText } from '../shell/commands';
  import { workspace } from '../shell/workspace.svelte';
  import { byFamily } from './families';
  import { guide } from './guide';

  const shortcuts = (Object.keys(commands) as CommandName[]).filter(shortcutText);
</script>

<h2>Choosing a method</h2>
<p>
  Open your data and declare its unit, time and treatment. New analysis then lists every method, and says why any does
  not fit. Start from the question that you are asking.
</p>

{#each byFamily(workspace.methods) as { family, question, methods } (family)}
  <h3>{question}</h3>
  {#each guide[family] as paragraph (paragraph)}<p>{paragraph}</p>{/each}
  <dl>
    {#each methods as { id, title, summary } (id)}
      <dt><button class="link" onclick={() => workspace.show('help', { topic: id })}>{title}</button></dt>
      <dd class="soft">{summary}</dd>
    {/each}
  </dl>
{/each}

<h3>Keyboard</h3>
<dl>
  {#each shortcuts as name (name)}
    <dt>{commands[name].label.replace('…', '')}</dt>
    <dd class="soft">{shortcutText(name)}</dd>
  {/each}
  <dt>In the project tree</dt>
  <dd class="soft">
    Arrows move, Enter opens, F2 renames, Delete deletes. Click with Ctrl or Shift to compare several analyses.
  </dd>
</dl>
