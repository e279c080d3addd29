import type { z } from 'zod';
import type { App } from './app';

/** One thing that the renderer may ask for. Input and output travel as JSON: no NaN, Map or typed array. */
export interface Call<Schema extends z.ZodType = z.ZodType, Output = unknown> {
  readonly input: Schema;
  handle(input: z.output<Schema>, app: App): Output;
}

export const call = <Schema extends z.ZodType, Output>(
  input: Schema,
  handle: (input: z.output<Schema>, app: App) => Output,
): Call<Schema, Output> => ({ input, handle });
