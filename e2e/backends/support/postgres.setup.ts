import { Postgres } from '../../../bench/support/postgres';

export default async function setup(project) {
  const postgres = await Postgres.create();
  project.provide('postgresUrl', postgres.url());
  return () => postgres.remove();
}
