import { expect, type Locator, type Page } from '@playwright/test';

// What a user does, by the labels that a user sees.

export const button = (page: Page | Locator, name: string | RegExp) => page.getByRole('button', { name, exact: true });

export const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });

export const resultPane = (page: Page) => page.getByRole('region', { name: 'Result' });

export const treeItem = (page: Page, name: string | RegExp) =>
  page.getByRole('navigation', { name: 'Project' }).getByRole('listitem').getByRole('button', { name, exact: true });

/** Chooses from a searchable picker. */
export async function pick(page: Page, label: string, ...choices: string[]) {
  await field(page, label).click();
  const search = page.getByRole('combobox', { name: 'Search' });
  for (const choice of choices) {
    await search.fill(choice);
    await expect(page.getByRole('listbox').getByRole('option').first()).toContainText(choice);
    await search.press('Enter');
  }
  if (await search.isVisible()) await search.press('Escape');
}

/** Sets an option of fixed choices, whether it shows as a list or as segments. */
export async function choose(page: Page, label: string, choice: RegExp) {
  const control = field(page, label);
  if ((await control.getAttribute('role')) === 'radiogroup')
    return control.getByRole('radio', { name: choice }).check();
  await control.selectOption({ label: (await control.locator('option', { hasText: choice }).first().textContent())! });
}

export async function type(page: Page, label: string, text: string) {
  await field(page, label).fill(text);
  await field(page, label).blur();
}

export async function menu(page: Page, opener: string | RegExp, entry: string | RegExp) {
  await button(page, opener).click();
  await page.getByRole('menuitem', { name: entry }).click();
}

/** Waits for the run to end, and returns the headline. */
export async function headline(page: Page) {
  await expect(resultPane(page)).toHaveAttribute('aria-busy', 'false', { timeout: 90_000 });
  return (await resultPane(page).getByRole('heading', { level: 2 }).textContent())!;
}

/** From the welcome screen. */
export async function openExample(page: Page, method: string) {
  await page.locator(`[data-example="${method}"]`).click();
  await expect(resultPane(page)).toHaveAttribute('data-method', method, { timeout: 60_000 });
  await expect(resultPane(page)).toHaveAttribute('aria-busy', 'false', { timeout: 120_000 });
}

/** From any screen of an open project. */
export async function newAnalysis(page: Page, search: string) {
  await button(page.getByRole('navigation', { name: 'Project' }), 'New analysis').click();
  await page.getByRole('searchbox', { name: 'Search methods' }).fill(search);
  await page.keyboard.press('Enter');
  await expect(resultPane(page)).toBeVisible();
}

const PART_HEIGHT = 1500;

/** Grows the window until nothing in it scrolls, then takes the picture; a tall one also in parts. Only under `serve`. */
export async function fullScreenshot(page: Page, path: string) {
  const size = page.viewportSize()!;
  const hidden = await page.evaluate(() =>
    Math.max(0, ...[...document.querySelectorAll('.scroll')].map((pane) => pane.scrollHeight - pane.clientHeight)),
  );
  await page.setViewportSize({ width: size.width, height: Math.min(size.height + hidden, 8000) });
  await page
    .waitForFunction(
      () =>
        [...document.querySelectorAll('div[role=img]')].every(
          (chart) => chart.querySelector('svg') || chart.getBoundingClientRect().top > innerHeight,
        ),
      undefined,
      { timeout: 10_000 },
    )
    .catch(() => undefined);
  await page.screenshot({ path });
  const { height } = page.viewportSize()!;
  const parts = Math.ceil(height / PART_HEIGHT);
  const paths = [path];
  for (let part = 0; parts > 1 && part < parts; part++) {
    paths.push(path.replace(/\.png$/, `-${part + 1}.png`));
    const clip = {
      x: 0,
      y: Math.floor((part * height) / parts),
      width: size.width,
      height: Math.floor(height / parts),
    };
    await page.screenshot({ path: paths.at(-1), clip });
  }
  await page.setViewportSize(size);
  return paths;
}
