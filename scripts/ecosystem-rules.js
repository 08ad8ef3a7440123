// An ESLint rule that keeps the names of the ecosystems' files in src/ecosystems/.

const NAMES = [
  /(?:package|bower|manifest|lerna|composer|vcpkg|deno|jsr|tauri\.conf)\.jsonc?/,
  /(?:Cargo|pyproject|hatch|gleam|bunfig)\.toml/,
  /(?:pnpm-workspace|pubspec|Chart)\.yaml/,
  /(?:Cargo|Gemfile|yarn|bun|deno|uv|poetry|pdm)\.lockb?|(?:npm-)?shrinkwrap|[\w*]*-lock(?=\.)|\*\.lock/,
  /\.(?:npmrc|yarnrc|cargo|mvn)/,
  /[\w*]*\.(?:gradle|gemspec|(?:cs|fs|vb)proj|slnx?)/,
  /setup\.(?:py|cfg)|go\.(?:mod|work|sum)|pom\.xml|gradle\.properties|mix\.exs/,
  /Directory\.Build\.props|CMakeLists\.txt|meson\.build/,
];
const FILE_NAME = new RegExp(`(?<![\\w-])(?:${NAMES.map(({ source }) => source).join('|')})(?!\\w)`);

/** A text of three words or more is taken to be a sentence for the user. */
const SENTENCE = /\S \S+ \S/;

export default {
  'no-ecosystem-files': {
    create(context) {
      const check = (node, text) => {
        const [name] = FILE_NAME.exec(text) ?? [];
        if (name)
          context.report({ node, message: `Only ecosystems/ may name ${name}. Import it from there.` });
      };
      const checkString = (node, text) => SENTENCE.test(text) || check(node, text.replaceAll('\\.', '.'));
      return {
        Literal(node) {
          if (node.regex) check(node, node.regex.pattern.replaceAll('\\.', '.'));
          else if (typeof node.value === 'string' && node !== node.parent.source)
            checkString(node, node.value);
        },
        TemplateLiteral: (node) => checkString(node, node.quasis.map(({ value }) => value.raw).join('…')),
      };
    },
  },
};
