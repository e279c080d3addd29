<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import PanelLeft from '@lucide/svelte/icons/panel-left';
  import { service } from '../client/service';
  import Button from '../controls/Button.svelte';
  import ProgressBar from '../controls/ProgressBar.svelte';
  import { runCommand } from './commands';
  import { workspace } from './workspace.svelte';

  const { jobs, project } = $derived(workspace);
</script>

{#if project || jobs.length}
  <footer class="row small soft">
    {#if project}
      <Button icon={PanelLeft} label="Show or hide the sidebar" small onclick={() => runCommand('toggleSidebar')} />
      <Check size={13} />
      <span class="truncate path" title={project.path}>Every change is saved in {project.path}</span>
    {/if}
    <ul class="row" aria-label="Running jobs">
      {#each jobs as job (job.id)}
        <li class="row">
          <span class="truncate"><b>{job.title}</b>{job.label ? ` · ${job.label}` : ''}</span>
          <ProgressBar fraction={job.fraction} label={job.title} />
          <Button small onclick={() => service.session.cancelJob({ id: job.id })}>Cancel</Button>
        </li>
      {/each}
    </ul>
  </footer>
{/if}

<style>
  footer {
    flex: none;
    height: 30px;
    padding: 0 8px;
    border-top: 1px solid var(--line);
    background: var(--sidebar);
  }
  .path {
    flex: 1;
  }
  ul {
    --gap: 20px;
    margin-left: auto;
  }
  li {
    --gap: 8px;
    /* A quick job ends before it shows. */
    animation: appear 0.15s 0.25s backwards;
  }
  b {
    color: var(--ink);
    font-weight: 500;
  }
  @keyframes appear {
    from {
      opacity: 0;
    }
  }
</style>
