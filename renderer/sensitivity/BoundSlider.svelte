<!-- @component The slider for M, with the breakdown value marked on its track. -->
<script lang="ts">
  import { rounded } from '../../engine/contract/wording';

  interface Props {
    bound: number;
    range: number;
    breakdown?: number | 'none';
    oninput: (bound: number) => void;
    onchange: (bound: number) => void;
  }

  let { bound, range, breakdown, oninput, onchange }: Props = $props();
  const STEPS = 100;
  const share = $derived(typeof breakdown === 'number' ? Math.min(1, breakdown / range) : 1);
  const boundOf = ({ value }: HTMLInputElement): number => Number(((range * Number(value)) / STEPS).toPrecision(6));
</script>

<div class="row">
  <span class="value numeric" aria-hidden="true">M = {rounded(bound)}</span>
  <div class="grow track" style:--share={share}>
    <input
      type="range"
      aria-label="Bound M"
      aria-valuetext={rounded(bound)}
      max={STEPS}
      value={Math.round((STEPS * bound) / range)}
      oninput={({ currentTarget }) => oninput(boundOf(currentTarget))}
      onchange={({ currentTarget }) => onchange(boundOf(currentTarget))}
    />
    <div class="scale small soft numeric" aria-hidden="true">
      <span class:covered={share < 0.08}>0</span>
      {#if typeof breakdown === 'number' && breakdown <= range}
        <span class="breakdown" class:early={share < 0.08} class:late={share > 0.9}>
          Breakdown {rounded(breakdown)}
        </span>
      {/if}
      <span class:covered={share > 0.9 && typeof breakdown === 'number' && breakdown <= range}>{rounded(range)}</span>
    </div>
  </div>
</div>

<style>
  .row {
    --gap: 16px;
    align-items: start;
  }
  .value {
    width: 112px;
    font-size: 17px;
    font-weight: 600;
    white-space: nowrap;
  }
  .track {
    --thumb: 18px;
    --at: calc(var(--thumb) / 2 + var(--share) * (100% - var(--thumb)));
  }
  input {
    display: block;
    width: 100%;
    height: 24px;
    margin: 0;
    appearance: none;
    background: linear-gradient(to right, var(--accent) var(--at), var(--line-strong) var(--at)) center / 100% 4px
      no-repeat;
    cursor: pointer;
  }
  input::-webkit-slider-thumb {
    width: var(--thumb);
    height: var(--thumb);
    border: 2px solid var(--accent);
    border-radius: 50%;
    appearance: none;
    background: var(--raised);
  }
  .scale {
    position: relative;
    display: flex;
    justify-content: space-between;
  }
  .breakdown {
    position: absolute;
    left: var(--at);
    color: var(--ink);
    font-weight: 500;
    white-space: nowrap;
    transform: translateX(-50%);
  }
  .early {
    transform: none;
  }
  .late {
    transform: translateX(-100%);
  }
  .covered {
    visibility: hidden;
  }
</style>
