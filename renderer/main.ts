import '@fontsource-variable/inter';
import './theme/tokens.css';
import './theme/base.css';
import { mount } from 'svelte';
import App from './shell/App.svelte';
import { report } from './shell/notices.svelte';
import { workspace } from './shell/workspace.svelte';

// So a handler may simply await the service: a refusal that it does not catch reaches the user.
addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  report(event.reason);
});

mount(App, { target: document.body });
void workspace.start();
