import type { Tone } from '../../../engine/contract/figure';

export type StyleName = 'light' | 'dark' | 'print';

export interface ChartStyle {
  readonly background: string;
  readonly ink: string;
  /** Tick labels and reference lines. */
  readonly soft: string;
  readonly muted: string;
  readonly grid: string;
  /** The first is the accent and the second its contrast. */
  readonly palette: readonly string[];
  /** Low, middle and high, for values on both sides of zero; the upper half serves values of one sign. */
  readonly ramp: readonly [string, string, string];
  /** With no hue to tell marks apart, shapes and dashes do. */
  readonly patterned: boolean;
}

// The hues are Okabe and Ito's, which stay distinct under the common kinds of colour blindness.
export const chartStyles: Readonly<Record<StyleName, ChartStyle>> = {
  light: {
    background: '#ffffff',
    ink: '#1c2128',
    soft: '#565f6b',
    muted: '#a3abb5',
    grid: '#e9ecef',
    palette: ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#5c4b99', '#7a6a00'],
    ramp: ['#d55e00', '#f3f4f6', '#0072b2'],
    patterned: false,
  },
  dark: {
    background: '#1b1e23',
    ink: '#e6e9ed',
    soft: '#a6aeb9',
    muted: '#69727e',
    grid: '#2d323a',
    palette: ['#56b4e9', '#f0883e', '#2fc79b', '#e092bf', '#f0e442', '#3d8fd1', '#a898e8', '#c2b280'],
    ramp: ['#f0883e', '#2a2e35', '#56b4e9'],
    patterned: false,
  },
  print: {
    background: '#ffffff',
    ink: '#000000',
    soft: '#333333',
    muted: '#b0b0b0',
    grid: '#ebebeb',
    palette: ['#000000', '#777777', '#404040', '#999999', '#202020'],
    ramp: ['#f5f5f5', '#f5f5f5', '#000000'],
    patterned: true,
  },
};

const SYMBOLS = ['circle', 'rect', 'triangle', 'diamond'] as const;
const DASHES = [undefined, [7, 3], [2, 2.5], [8, 3, 2, 3]];

export interface Pen {
  readonly colour: string;
  readonly symbol: (typeof SYMBOLS)[number];
  readonly dash?: number[];
}

export function penFor(tone: Tone, style: ChartStyle): Pen {
  if (tone === 'muted') return { colour: style.muted, symbol: 'circle' };
  if (tone === 'ink') return { colour: style.ink, symbol: 'circle' };
  const place = tone === 'accent' ? 0 : tone === 'contrast' ? 1 : Math.abs(Math.trunc(tone));
  const pattern = (style.patterned ? place : Math.floor(place / style.palette.length)) % SYMBOLS.length;
  return { colour: style.palette[place % style.palette.length], symbol: SYMBOLS[pattern], dash: DASHES[pattern] };
}

/** The colour a share of the way from one to another. */
export function blend(from: string, to: string, share: number): string {
  const channel = (at: number): string => {
    const [a, b] = [from, to].map((colour) => parseInt(colour.slice(at, at + 2), 16));
    return Math.round(a + (b - a) * share)
      .toString(16)
      .padStart(2, '0');
  };
  return `#${channel(1)}${channel(3)}${channel(5)}`;
}
