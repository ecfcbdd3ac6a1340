import { DataProducer, type Field, inject, Response } from 'drupelet';
import { type Entity, GuardedWrites } from 'drupelet/content';

interface ArticleInput {
  readonly title: string;
  readonly description?: string | null;
}

class ArticleResponse extends Response {
  constructor(readonly article: Entity | null = null) {
    super();
  }
}

@DataProducer({ id: 'create_article', consumes: { data: { type: 'any' } }, produces: 'ArticleResponse' })
export class CreateArticle {
  constructor(@inject(GuardedWrites) private readonly writes: GuardedWrites) {}

  async resolve({ data }: { data: ArticleInput }, field: Field): Promise<ArticleResponse> {
    if (!field.hasPermission('create article content')) {
      return new ArticleResponse().addViolation('You do not have permissions to create articles.');
    }
    const written = await this.writes.create(field, 'node', {
      type: 'article',
      title: data.title,
      body: data.description,
    });
    return new ArticleResponse(written.entity).mergeViolations(written);
  }
}
