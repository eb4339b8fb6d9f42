export async function* runElsewhere(..._: unknown[]): AsyncGenerator<never> {}
