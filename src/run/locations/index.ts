// Where a pipeline reads and writes. A deployed function asks this before it loads the pipeline or the engine.

export {
  type Destination,
  isPartitioned,
  listedPartition,
  partitionBase,
  partitionFile,
  pendingOf,
} from "./destination";
export {
  displayName,
  formatByExtension,
  type InputNames,
  isGzip,
  namedAlike,
  splitName,
  withoutExtensions,
} from "./file-names";
export { type GivenLocations, locationError, movedOutputs, type PipelineLocations } from "./given";
export {
  asInput,
  findInputs,
  type InputObject,
  inputGlob,
  listInputs,
  MANY_INPUTS,
  matchInput,
  type SourceObject,
} from "./inputs";
export {
  type Destinations,
  fixedFolder,
  type Locations,
  locate,
  type OutputLocation,
  ownFormat,
  sharesOutput,
} from "./locations";
export { currentLookups, type LookupPins, pinnedLookups } from "./lookup-pins";
