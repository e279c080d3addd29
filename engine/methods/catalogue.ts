// One line for each method.
export {};
