/** Something that the caller should know about a result that is otherwise valid, as a code and a message. */
export interface Notice {
  code: string;
  message: string;
}

export function distinctNotices(notices: readonly Notice[]): Notice[] {
  return [...new Map(notices.map((notice) => [notice.message, notice])).values()];
}
