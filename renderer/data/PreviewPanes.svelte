<!-- @component The body of a dialog: a form on the left; on the right, any notices above a preview. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    formWidth: number;
    height: number;
    busy: boolean;
    form: Snippet;
    notices: Snippet;
    children: Snippet;
  }

  let { formWidth, height, busy, form, notices, children }: Props = $props();
</script>

<div class="panes" style:height="min({height}px, 100vh - 190px)">
  <div class="form scroll stack" style:width="{formWidth}px">{@render form()}</div>
  <div class="preview stack grow" aria-busy={busy}>
    <div class="notices scroll stack">{@render notices()}</div>
    {@render children()}
  </div>
</div>

<style>
  .panes {
    display: flex;
    flex: none;
    gap: 16px;
  }
  .form {
    --gap: 10px;
    flex: none;
    padding: 1px 4px 1px 1px;
  }
  .preview,
  .notices {
    --gap: 8px;
  }
  .notices {
    flex: none;
    max-height: 45%;
  }
  .notices:not(:has(:global(*))) {
    display: none;
  }
</style>
