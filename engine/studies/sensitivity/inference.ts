import type { Row } from '../../contract/result';
import { listed, percent, rounded } from '../../contract/wording';
import { caution, type ClusterFacts, clusterFacts, describeClusters } from './advice';
import { type Candidate, candidateName, candidatesOf, readCandidate, sameEstimate } from './procedures';
import { sceneOf } from './scene';
import { rerunAll, type Outcomes } from './stage';
import { type Draft, type Headline, headlineOf, type Subject } from './subject';
import { endsOf, firstSentence, forest, inList, rejectsZero, tally, testRow } from './words';

interface Line {
  readonly candidate: Candidate;
  readonly row: Row;
  readonly isOwn: boolean;
  readonly doubt?: string;
}

function compareTests(lines: readonly Line[], level: number): string {
  const verdicts = lines.flatMap(({ row }) => rejectsZero(row, level) ?? []);
  if (verdicts.length === 0) return 'No procedure gives a test of this estimate.';
  const start = `${tally(verdicts.filter(Boolean).length, verdicts.length, 'procedure', ['rejects', 'reject'])} a zero effect at ${percent(1 - level)}`;
  const widths = lines
    .flatMap(({ row }) => (endsOf(row) ? [{ name: row.term, width: endsOf(row)![1] - endsOf(row)![0] }] : []))
    .sort((a, b) => a.width - b.width);
  if (widths.length < 2) return `${start}.`;
  const [narrowest, widest] = [widths[0], widths[widths.length - 1]];
  if (widest.width === Infinity) return `${start}; ${widest.name} gives an unbounded interval.`;
  const ratio = widest.width / narrowest.width;
  if (ratio < 1.1) return `${start}, and the intervals are within 10% of each other in width.`;
  return `${start}. ${widest.name} gives the widest interval, ${Number(ratio.toPrecision(2))} times as wide as the narrowest.`;
}

function verdictOf(lines: readonly Line[], level: number): string {
  const hits = lines.filter(({ row }) => rejectsZero(row, level)).length;
  if (lines.length === 1) return hits ? 'which rejects zero' : 'which does not reject zero';
  return `of which ${hits === lines.length ? 'each' : hits || 'none'} ${hits > 1 && hits < lines.length ? 'reject' : 'rejects'} zero`;
}

function whichToTrust(lines: readonly Line[], facts: ClusterFacts, level: number): string {
  const judged = lines.filter(({ candidate, row }) => candidate.needs && rejectsZero(row, level) !== undefined);
  const sound = judged.filter(({ doubt }) => !doubt);
  const preferred = sound.some(({ isOwn }) => isOwn) ? sound.filter(({ isOwn }) => isOwn) : sound;
  const advice = judged.every(({ isOwn, doubt }) => !isOwn || !doubt)
    ? 'Nothing in that speaks against any procedure for this estimate.'
    : preferred.length
      ? `That favours ${listed(preferred.map(({ row }) => inList(row.term)))}, ${verdictOf(preferred, level)}.`
      : 'That puts every procedure in some doubt; calibration shows how each fares on these data.';
  return describeClusters(facts) + (judged.length ? ` ${advice}` : '');
}

function draft(
  candidates: readonly Candidate[],
  outcomes: Outcomes,
  headline: Headline,
  facts: ClusterFacts | undefined,
  level: number,
): Draft {
  const lines = candidates.flatMap((candidate): Line[] => {
    const found = readCandidate(outcomes[candidate.run]?.result, candidate);
    if (typeof found?.estimate !== 'number') return [];
    const doubt = caution(candidate.needs, facts);
    const row = testRow(candidateName(candidate, found, headline), found, { caution: doubt });
    return [{ candidate, row, doubt, isOwn: !candidate.lender || sameEstimate(found, headline) }];
  });
  const refused = candidates.flatMap(({ label, run }) =>
    outcomes[run]?.refusal ? [{ term: label, reason: firstSentence(outcomes[run].refusal) }] : [],
  );
  const rows = lines.map(({ row }) => row);
  const borrowed = lines.filter(({ isOwn }) => !isOwn);
  const shifted = lines.filter(({ isOwn, row }) => isOwn && !sameEstimate(row, headline));
  // A lone dot would read as a very short interval.
  const drawn = rows.some(endsOf) ? rows.filter(endsOf) : rows;
  const caption = rows.every(endsOf) ? undefined : 'Tests that give no interval have their p-values in the table.';
  const lineOf = (row: Row): Line => lines[rows.indexOf(row)];
  return {
    findings: [
      compareTests(
        lines.filter(({ isOwn }) => isOwn),
        level,
      ),
      ...(facts ? [whichToTrust(lines, facts, level)] : []),
      ...(borrowed.length
        ? [
            `The rows marked TWFE test the two-way fixed-effects estimate, ${rounded(borrowed[0].row.estimate as number)}, because their procedures do not exist for this one. They are left out of the counts.`,
          ]
        : []),
    ],
    warnings: [
      ...(shifted.length
        ? [
            `${listed(shifted.map(({ row }) => row.term))} ${shifted.length > 1 ? 'come with their' : 'comes with its'} own point estimate.`,
          ]
        : []),
    ],
    notes: [
      'The cautions are rules of thumb from published simulations; the calibration panel tests the procedures on these data.',
    ],
    figures: rows.length
      ? [
          forest(
            { id: 'procedures', title: `${percent(level)} intervals by procedure`, caption },
            drawn,
            headline.label,
            [
              { name: 'Another estimate', tone: 'muted', holds: (row) => !lineOf(row).isOwn },
              { name: 'In doubt for this design', tone: 'contrast', holds: (row) => lineOf(row).doubt !== undefined },
              { name: 'No caution', tone: 'accent', holds: () => true },
            ],
          ),
        ]
      : [],
    tables: [
      {
        id: 'procedures',
        title: 'Inference procedures',
        term: 'Procedure',
        fields: { caution: 'Caution' },
        hidden: ['statistic'],
        rows,
      },
      {
        id: 'unavailable',
        title: 'Procedures that do not apply',
        term: 'Procedure',
        fields: { reason: 'Why' },
        rows: refused,
        secondary: true,
      },
    ],
    citations: lines.flatMap(({ candidate }) => candidate.lender?.citations ?? []),
  };
}

/** Every procedure for the headline estimate, side by side, with what the design says about each. */
export async function inferenceStudy(subject: Subject): Promise<Draft> {
  const headline = await headlineOf(subject);
  const scene = sceneOf(subject);
  const facts = clusterFacts(scene);
  const { candidates, specs } = candidatesOf(subject, scene, headline, false);
  const word = (outcomes: Outcomes): Draft => draft(candidates, outcomes, headline, facts, subject.level);
  return word(
    await rerunAll(
      subject,
      scene,
      specs.map((spec) => ({ spec })),
      'Inference procedures',
      word,
    ),
  );
}
