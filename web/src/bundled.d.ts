/** The modules that web/bundle.js makes. A picture's address is relative to the scripts. */

declare module "bundled:examples" {
  interface Facts {
    equation: string;
    dimension: number;
    /** Whether a source drives it, other than one that is made up to test the accuracy. */
    isDriven: boolean;
    /** The CPU time of a run. */
    seconds?: number;
    picture?: string;
  }
  const examples: Record<string, Facts>;
  export default examples;
}

/** The keys are paths inside docs/. */
declare module "bundled:manual" {
  export const pages: Record<string, string>;
  export const figures: Record<string, string>;
}
