// The source plugin imports this package, which not every registry serves, and calls it only with the option
// `schema_configuration`, which the example does not set.
export const createResolveConfig = () => ({});
