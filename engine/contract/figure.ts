/** A plot as plain data. The screen and every export draw from this one description. */
export interface Figure {
  /** Unique within a result, and stable: exports use it as a file name. */
  readonly id: string;
  readonly title: string;
  readonly caption?: string;
  /** Figures with the same group are shown together as small multiples under this heading. */
  readonly group?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: readonly Mark[];
}

export interface Axis {
  readonly label: string;
  /** Names for positions 0, 1, 2, ...; on the y axis, position 0 is at the top. */
  readonly categories?: readonly string[];
  /** Labels for chosen values of a numeric axis, such as periods or event times. */
  readonly ticks?: readonly { readonly value: number; readonly label: string }[];
  /** The categories are unit ids, so clicking one can add or remove that unit. */
  readonly units?: boolean;
  readonly log?: boolean;
}

/** Null leaves a gap; in an interval it leaves that end open. */
export type Values = readonly (number | null)[];

/** A colour by meaning, or a number for the n-th colour of the categorical palette. */
export type Tone = 'accent' | 'contrast' | 'ink' | 'muted' | number;

interface Styled {
  /** Shown in the legend; marks with the same name share an entry. */
  readonly name?: string;
  readonly tone?: Tone;
}

interface Placed extends Styled {
  readonly x: Values;
  readonly y: Values;
  /** Tooltip text for each point. */
  readonly labels?: readonly string[];
}

export type Mark =
  | (Placed & { readonly kind: 'line'; readonly dashed?: boolean; readonly faint?: boolean; readonly dots?: boolean })
  /** `faint` points are small, and lie behind lines and bands. `weights` sets areas, relative to the heaviest. */
  | (Placed & {
      readonly kind: 'points';
      readonly hollow?: boolean;
      readonly emphasis?: boolean;
      readonly faint?: boolean;
      readonly weights?: readonly number[];
    })
  /** Estimates with intervals, and optionally wider simultaneous bands. `horizontal` puts the intervals along x. */
  | (Placed & {
      readonly kind: 'intervals';
      readonly lower: Values;
      readonly upper: Values;
      readonly bandLower?: Values;
      readonly bandUpper?: Values;
      readonly horizontal?: boolean;
    })
  /** `width` is in axis units and makes a histogram. `horizontal` puts the lengths along x. */
  | (Placed & { readonly kind: 'bars'; readonly width?: number; readonly horizontal?: boolean })
  | (Styled & { readonly kind: 'band'; readonly x: Values; readonly lower: Values; readonly upper: Values })
  /** Numbers printed along the foot of the plot, each at its `x`. */
  | (Styled & { readonly kind: 'counts'; readonly x: Values; readonly counts: Values })
  /** A reference line across the plot, at this `x` or this `y`. */
  | (Styled & { readonly kind: 'rule'; readonly x?: number; readonly y?: number; readonly label?: string })
  /** `values[row][column]` over category axes. With `classes`, a value is an index into them. */
  | { readonly kind: 'heatmap'; readonly values: readonly Values[]; readonly classes?: readonly string[] };
