export * from './noc/plugin-api.ts';
