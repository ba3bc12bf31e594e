import type { Scheme } from './scheme';

/** Every scheme, by the name that the command line and the library know it by. */
export const SCHEMES: Readonly<Record<string, Scheme>> = {
};
