// npm test: installs, builds, and runs the unit tests and the main story in a browser.
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { installAndBuild, npm, root } = require('../main/launch/setup.cjs');

installAndBuild();
if (!existsSync(join(root, '../shared/reference'))) {
  console.log('There is no ../shared folder, so the tests on its data and import files are skipped.');
}
npm('run', '--silent', 'test:unit');
npm('run', '--silent', 'test:story');
