import type { ResolveHook } from 'node:module';

/** A module hook that resolves `drupelet` and its peer to the copy that is running. */
export const resolve: ResolveHook = (specifier, context, next) =>
  next(
    specifier,
    /^(drupelet|graphql)(\/|$)/.test(specifier) ? { ...context, parentURL: import.meta.url } : context,
  );
