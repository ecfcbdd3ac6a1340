// Makes a Drupal database of any size to measure imports with: npx jiti make-site.ts FILE COUNT
import { addArticles, sampleSite } from './sample-site.js';

const [file, count] = process.argv.slice(2);
const drupal = sampleSite(file);
addArticles(drupal, Number(count));
drupal.close();
