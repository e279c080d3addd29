<script lang="ts">
  let { fraction, label }: { fraction?: number; label: string } = $props();
</script>

<div
  role="progressbar"
  aria-label={label}
  aria-valuenow={fraction === undefined ? undefined : Math.round(100 * fraction)}
>
  <span class:unknown={fraction === undefined} style:width="{100 * (fraction ?? 0.3)}%"></span>
</div>

<style>
  div {
    flex: none;
    width: var(--width, 110px);
    height: 4px;
    overflow: hidden;
    border-radius: 2px;
    background: var(--line-strong);
  }
  span {
    display: block;
    height: 100%;
    background: var(--accent);
  }
  .unknown {
    animation: slide 1.2s linear infinite;
  }
  @keyframes slide {
    from {
      translate: -100%;
    }
    to {
      translate: 333%;
    }
  }
</style>
