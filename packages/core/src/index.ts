// This adds the built-in producers to the interface `Producers`.
import './producers/built-in.js';

export { inject } from 'inversify';

export { type Account, type AccountOptions, createAccount, isAccount } from './account.js';
export { App, type Evaluated, type Requester } from './app.js';
export { AuthenticationError, Authenticator, type Client, RoleProvider } from './authentication.js';
export { cdnTag, OVERFLOW_TAG } from './cache/cdn-tags.js';
export { CacheContext } from './cache/contexts.js';
export type { CacheableDependency } from './cache/metadata.js';
export { type CacheEntry, type CacheMark, CacheStore, InvalidationSource } from './cache/store.js';
export { type AppOptions, createApp } from './create-app.js';
export { execute } from './executor/execute.js';
export { Hook, type Token } from './hook.js';
export { HttpRoute, ReadinessCheck, type RouteContext } from './http-route.js';
export { Logger } from './logger.js';
export { allOf, andThen, type MaybePromise } from './maybe-promise.js';
export { defineModule, type Module } from './modules/module.js';
export { optionalPeer } from './optional-peer.js';
export { ConfigurationError, describeError, didYouMean, unknownKeys } from './problems.js';
export {
  type AnyProducer,
  DataProducer,
  defineProducer,
  type InputDefinition,
  type Inputs,
  type ProducerDefinition,
  type ProducerDescription,
  type Producers,
  type ProducersOf,
} from './producers/definition.js';
export type { InputType, InputTypes } from './producers/input-types.js';
export { followPath, type PathReadable, readPath } from './producers/property-path.js';
export { ResolverBuilder } from './resolvers/builder.js';
export { ResolverRegistry, type SchemaTypes, type TypeResolver } from './resolvers/registry.js';
export type { Callback, OperationContext, ProducerCall } from './resolvers/resolver.js';
export { Resolver } from './resolvers/resolver.js';
export { Response, type Violation } from './response.js';
export type { Field, Loader } from './runtime/field.js';
export type { Tracer } from './runtime/operation.js';
export {
  defineExtension,
  defineSchema,
  type ExtensionDefinition,
  Schema,
  type SchemaContext,
  type SchemaDefinition,
  SchemaExtension,
  SdlAlterer,
  type SdlContext,
  type SdlFile,
} from './schema/definition.js';
export type { Answer, CacheReport } from './server/answer.js';
export { PersistedQueryStore } from './server/persisted.js';
export { type GraphQLRequest, type OperationEvent, OperationListener } from './server/request.js';
export type { Server } from './server/server.js';
export type { PersistedQueryPlugin, ServerSettings } from './server/settings.js';
export { readTextFile } from './text-file.js';
