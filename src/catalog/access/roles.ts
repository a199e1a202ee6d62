export const ROLES = ["READER", "QUOTER", "AUDITOR", "ACTUARY", "ADMIN"] as const;
export type Role = (typeof ROLES)[number];

export const STAFF_ROLES: readonly Role[] = ["ACTUARY", "AUDITOR", "ADMIN"];
