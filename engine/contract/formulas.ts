/** What the formula editor offers. An entry's name is what comes before its bracket. */
export const formulaHelp: Readonly<Record<string, readonly (readonly [usage: string, meaning: string])[]>> = {
  Arithmetic: [
    ['log(x)', 'Natural logarithm'],
    ['log1p(x)', 'log(1 + x)'],
    ['log10(x)', 'Logarithm to base 10'],
    ['asinh(x)', 'Inverse hyperbolic sine'],
    ['exp(x)', 'Exponential'],
    ['sqrt(x)', 'Square root'],
    ['abs(x)', 'Absolute value'],
    ['round(x, digits)', 'Halves go away from zero'],
    ['floor(x)', 'Round down'],
    ['ceil(x)', 'Round up'],
    ['min(x, y)', 'The least, in each row'],
    ['max(x, y)', 'The greatest, in each row'],
  ],
  Conditions: [
    ['if(condition, then, otherwise)', 'One value or another'],
    ['between(x, least, most)', 'Ends included'],
    ['missing(x)', '1 where any input is missing'],
    ['coalesce(x, y)', 'The first that is not missing'],
    ['contains(x, "text")', 'Whatever the letter case'],
    ['startswith(x, "text")', 'Whatever the letter case'],
  ],
  Panel: [
    ['lag(x, periods)', 'Earlier, by the calendar'],
    ['lead(x, periods)', 'Later, by the calendar'],
    ['diff(x, periods)', 'x less its lag'],
    ['since(start)', 'Periods since a date or period'],
    ['interact(a, b)', 'A category for each combination'],
  ],
  'Within groups': [
    ['mean(x, by)', 'Over all rows without "by"'],
    ['median(x, by)', 'The middle value'],
    ['sd(x, by)', 'Standard deviation'],
    ['total(x, by)', 'The sum'],
    ['count(x, by)', 'Values that are not missing'],
    ['lowest(x, by)', 'The least value'],
    ['highest(x, by)', 'The greatest value'],
  ],
  'Dates and text': [
    ['year(date)', 'The year'],
    ['quarter(date)', '1 to 4'],
    ['month(date)', '1 to 12'],
    ['day(date)', '1 to 31'],
    ['quarterly(year, quarter)', 'A period; also from one date'],
    ['monthly(year, month)', 'A period; also from one date'],
    ['date(year, month, day)', 'A date'],
    ['number(x)', 'Words become missing'],
    ['text(x)', 'Numbers become categories'],
    ['substring(x, start, length)', 'Counting from 1'],
  ],
};

/** A column's name as a formula must spell it. */
export const formulaName = (name: string): string =>
  /^[\p{L}_][\p{L}\p{M}\p{N}_.]*$/u.test(name) && !/^(and|or|not|in|true|false|NA|Inf)$/i.test(name)
    ? name
    : `\`${name.replaceAll('`', '``')}\``;
