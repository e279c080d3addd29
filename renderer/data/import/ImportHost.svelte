<!-- @component Shows the preview of a file being opened, and takes a table pasted anywhere outside a text box. -->
<script lang="ts">
  import { grantFile } from '../../client/files';
  import { service } from '../../client/service';
  import { openData } from '../open-data';
  import ImportDialog from './ImportDialog.svelte';
  import { importRequests } from './request.svelte';

  async function onpaste({ target, clipboardData }: ClipboardEvent): Promise<void> {
    const typing = target instanceof Element && target.closest('input, textarea, [contenteditable]');
    if (typing || !clipboardData || document.querySelector('dialog[open]')) return;
    // A spreadsheet also offers its cells as a picture, so text comes first.
    const text = clipboardData.getData('text/plain');
    const [file] = clipboardData.files;
    if (/[\t,;].*[\r\n].*[\t,;]/s.test(text))
      await openData(await service.files.fromText({ name: 'Pasted data.txt', text }));
    else if (file && !file.type.startsWith('image/')) await openData(await grantFile(file));
  }
</script>

<svelte:window {onpaste} />

{#each importRequests.waiting.slice(0, 1) as request (request)}<ImportDialog {request} />{/each}
