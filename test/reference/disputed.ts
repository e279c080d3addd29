/** Reference cases whose expected values we hold to be wrong, by id, each with the evidence. */
export const disputed: Record<string, string> = {};
