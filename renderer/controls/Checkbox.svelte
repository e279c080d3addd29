<script lang="ts">
  interface Props {
    checked: boolean;
    label: string;
    onchange: (checked: boolean) => unknown;
    disabled?: boolean;
  }

  let { checked, label, onchange, disabled }: Props = $props();
</script>

<label class="row" class:soft={disabled}>
  <input type="checkbox" {checked} {disabled} onchange={({ currentTarget }) => onchange(currentTarget.checked)} />
  {label}
</label>

<style>
  label {
    --gap: 7px;
  }
  input {
    flex: none;
  }
</style>
