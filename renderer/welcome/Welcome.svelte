<script lang="ts">
  import BookOpen from '@lucide/svelte/icons/book-open';
  import FilePlus from '@lucide/svelte/icons/file-plus';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Upload from '@lucide/svelte/icons/upload';
  import { dateAndTime } from '../analysis/spec';
  import { resource } from '../client/resource.svelte';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import { byFamily, familyNames } from '../help/families';
  import { runCommand } from '../shell/commands';
  import { openExample, openProject } from '../shell/open-file';
  import { workspace } from '../shell/workspace.svelte';
  import icon from '../theme/icon.svg';

  const recent = resource(
    () => workspace.project?.path ?? '',
    () => service.project.recent(),
  );
</script>

<div class="scroll">
  <div class="welcome">
    <div class="start stack">
      <div class="brand row">
        <img src={icon} alt="" width="44" height="44" />
        <div>
          <h1>Paneldesk</h1>
          <p class="soft">Panel econometrics, from data to table</p>
        </div>
      </div>

      <div class="stack">
        <div class="drop stack">
          <Upload size={22} color="var(--soft)" />
          <p>Drop a data file, or paste a table, anywhere in this window</p>
          <Button primary onclick={() => runCommand('openData')}>Open data…</Button>
          <p class="small soft">CSV, Excel, Stata, SPSS, R or Parquet.<br />It never leaves this computer.</p>
        </div>
        <div class="actions row">
          <Button quiet icon={FolderOpen} onclick={() => runCommand('openProject')}>Open project…</Button>
          <Button quiet icon={FilePlus} onclick={() => runCommand('newProject')}>New project</Button>
          <Button quiet icon={BookOpen} onclick={() => runCommand('help')}>Help</Button>
        </div>
      </div>

      {#if recent.value?.length}
        <section>
          <h2>Recent projects</h2>
          <ul>
            {#each recent.value.slice(0, 7) as project (project.handle)}
              <li>
                <button class="entry" title={project.folder} onclick={() => openProject(project)}>
                  <span class="row">
                    <span class="name grow truncate">{project.name}</span>
                    <span class="small soft">{dateAndTime(project.opened)}</span>
                  </span>
                  <span class="small soft truncate">{project.folder}</span>
                </button>
              </li>
            {/each}
          </ul>
        </section>
      {/if}
    </div>

    <section class="examples">
      <h2>Worked examples</h2>
      <p class="soft">
        One for each method, on simulated data whose truth is known. They open in a project of their own.
      </p>
      <div class="families">
        {#each byFamily(workspace.methods) as { family, methods } (family)}
          <div class="family">
            <h3 class="eyebrow">{familyNames[family]}</h3>
            <ul>
              {#each methods as { id, title, summary, example } (id)}
                <li>
                  <button class="entry" data-example={id} title={summary} onclick={() => openExample(id)}>
                    <span class="name truncate">{title}</span>
                    <span class="small soft truncate">{example.title}</span>
                  </button>
                </li>
              {/each}
            </ul>
          </div>
        {/each}
      </div>
    </section>
  </div>
</div>

<style>
  .welcome {
    display: flex;
    flex-wrap: wrap;
    gap: 32px 56px;
    max-width: 1240px;
    margin: 0 auto;
    padding: 52px 40px 40px;
  }
  .start {
    --gap: 26px;
    flex: 0 0 340px;
  }
  .brand {
    --gap: 14px;
  }
  h1 {
    font-size: 23px;
    letter-spacing: -0.02em;
    line-height: 1.2;
  }
  h2 {
    margin-bottom: 4px;
    font-size: var(--large);
  }
  .drop {
    --gap: 10px;
    align-items: center;
    padding: 26px 16px 20px;
    border: 1px dashed var(--line-strong);
    border-radius: 10px;
    background: var(--panel);
    text-align: center;
  }
  .actions {
    --gap: 0;
    justify-content: space-between;
  }
  .examples {
    flex: 1 1 280px;
    min-width: 0;
  }
  .families {
    margin-top: 18px;
    column-gap: 32px;
    column-width: 240px;
  }
  .family {
    padding-bottom: 18px;
    break-inside: avoid;
  }
  h3 {
    margin-bottom: 4px;
    padding-bottom: 5px;
    border-bottom: 1px solid var(--line);
  }
  ul {
    margin: 0 -8px;
  }
  .entry {
    display: grid;
    width: 100%;
    padding: 4px 8px;
    border-radius: var(--radius);
    line-height: 1.35;
  }
  .entry:hover {
    background: var(--hover);
  }
  .name {
    font-weight: 500;
  }
</style>
