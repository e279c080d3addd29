// The file formats on offer, for menus and command-line help.

export const tableFormats = {
  latex: { label: 'LaTeX', extension: 'tex' },
  docx: { label: 'Word', extension: 'docx' },
  xlsx: { label: 'Excel', extension: 'xlsx' },
  pdf: { label: 'PDF', extension: 'pdf' },
  html: { label: 'HTML', extension: 'html' },
  markdown: { label: 'Markdown', extension: 'md' },
  csv: { label: 'CSV', extension: 'csv' },
  text: { label: 'Text', extension: 'txt' },
} as const;

export const figureFormats = {
  pdf: tableFormats.pdf,
  svg: { label: 'SVG', extension: 'svg' },
  png: { label: 'PNG', extension: 'png' },
  csv: { label: 'Data as CSV', extension: 'csv' },
} as const;

export const reportFormats = {
  pdf: tableFormats.pdf,
  docx: tableFormats.docx,
  html: tableFormats.html,
  latex: { label: 'LaTeX folder', extension: 'zip' },
} as const;

export type TableFormat = keyof typeof tableFormats;
export type FigureFormat = keyof typeof figureFormats;
export type ReportFormat = keyof typeof reportFormats;
