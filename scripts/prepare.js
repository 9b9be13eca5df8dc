// npm runs this before it packs the project or installs it from a git URL.
import { changedAt, ensureBuilt, ensureInstalled } from './project.js';

if (!process.env.SCARP_SKIP_BUILD) {
  // `npm pack` in a fresh clone has no tools yet. Within `npm install` they are there, whatever the lock file's date.
  if (!changedAt('node_modules/vite')) ensureInstalled();
  ensureBuilt();
}
