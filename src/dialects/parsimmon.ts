// The grammars import Parsimmon from here. A bundle copies its hundred exports for each module that imports it directly.
import Parsimmon from "parsimmon";

export type { Parser, Reply } from "parsimmon";
export const P: typeof Parsimmon = Parsimmon;
