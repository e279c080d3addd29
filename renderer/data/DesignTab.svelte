<script lang="ts">
  import Grid3x3 from '@lucide/svelte/icons/grid-3x3';
  import type { Glance } from '../../engine/glance';
  import type { Resource } from '../client/resource.svelte';
  import Button from '../controls/Button.svelte';
  import Empty from '../controls/Empty.svelte';
  import FigureView from '../controls/FigureView.svelte';
  import Notice from '../controls/Notice.svelte';
  import type { ItemOf } from '../shell/workspace.svelte';
  import { newStep, type StartStep, stepKinds } from './steps/kinds';

  let { item, glance, onstep }: { item: ItemOf<'data'>; glance: Resource<Glance>; onstep: StartStep } = $props();
  const { roles } = $derived(item.body);
  const unseen = $derived(
    [
      !roles.cohort && !roles.treatment && 'the treatment to see who is treated when',
      !roles.outcome && 'an outcome to see its paths',
      !roles.cluster && 'a cluster to see cluster sizes',
    ].filter(Boolean),
  );
</script>

{#if glance.value || glance.error}
  <div class="scroll" role="region" aria-label="Design" aria-busy={glance.loading}>
    <div class="page stack">
      {#if glance.error}<Notice tone="error">{glance.error.message}</Notice>{/if}
      {#if glance.value}
        <div class="stack findings">
          <h2>{glance.value.headline}</h2>
          {#each glance.value.findings as { id, severity, text, step } (id)}
            {#snippet mend()}<Button small onclick={() => onstep(newStep(step!, roles))}>
                {stepKinds[step!].title}…
              </Button>{/snippet}
            <Notice tone={severity} actions={step && mend}>{text}</Notice>
          {/each}
          {#if unseen.length}<p class="soft">Choose {unseen.join('; ')}.</p>{/if}
        </div>
        {#each glance.value.figures as figure (figure.id)}<FigureView {figure} />{/each}
      {/if}
    </div>
  </div>
{:else if !glance.loading}
  <Empty icon={Grid3x3} title="Choose the unit and time">
    Then this shows who is treated when, what is missing and how outcomes move.
  </Empty>
{/if}

<style>
  .page {
    --gap: 24px;
  }
  .findings {
    --gap: 8px;
  }
  h2 {
    font-size: var(--large);
  }
</style>
