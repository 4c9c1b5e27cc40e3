/**
 * How a message names an option: `skipLines`, or with a value as JSON, `skipLines: 0`, between
 * backticks. The command finds these, and shows its flags in their place.
 */
export function optionText(name: string, value?: unknown): string {
  return value === undefined ? `\`${name}\`` : `\`${name}: ${JSON.stringify(value)}\``
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`

/** Users' text stands in double quotes, and is passed over whatever it holds. */
const QUOTED_OR_OPTION = /* @__PURE__ */ new RegExp(
  `${QUOTED}|\`(\\w+)(?:: ((?:${QUOTED}|[^"\`])+))?\``,
  'g',
)

/** The message with each option as `spell` has it. Where that gives nothing, the text stays. */
export function respellOptions(
  message: string,
  spell: (name: string, value: unknown) => string | undefined,
): string {
  return message.replace(QUOTED_OR_OPTION, (text, name?: string, json?: string) => {
    if (name === undefined) return text
    try {
      return spell(name, json === undefined ? undefined : JSON.parse(json)) ?? text
    } catch {
      return text
    }
  })
}
