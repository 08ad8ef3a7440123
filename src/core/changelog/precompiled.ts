/** What `Handlebars.precompile` makes of each built-in template, by its text. The build fills this in. */
export const PRECOMPILED = new Map<string, TemplateSpecification>();
