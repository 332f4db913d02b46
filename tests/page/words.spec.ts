/** The page's own reading and wording, which need no browser. */

import { expect, test } from "@playwright/test";
import { roundedDown } from "../../www/src/format.ts";
import { splitValues } from "../../www/src/state/study-values.ts";

test("a limit is rounded down, and a round one stays", () => {
  expect([0.20984, 0.2, 1, 1.4399, 0.3, 129.9].map((limit) => roundedDown(limit))).toEqual([
    "0.209",
    "0.2",
    "1",
    "1.43",
    "0.3",
    "129",
  ]);
});

test("a list of values is read as it was meant, or refused as ambiguous", () => {
  for (const text of ["1,2,4", "1, 2, 4", "1 2 4", "1; 2;4", "1 , 2 ,4"])
    expect(splitValues(text, "cfl"), text).toEqual(["1", "2", "4"]);
  for (const text of ["0,5; 1,5", "0,5 1,5", "0,5, 1,5"])
    expect(splitValues(text, "cfl"), text).toEqual(["0,5", "1,5"]);
  for (const text of ["1,2, 4", "1, 2,4", "1,5 2,5"])
    expect(() => splitValues(text, "cfl"), text).toThrow(/ambiguous/);
  expect(() => splitValues("20,40, 80", "convergence")).toThrow(/20, 40/);
});
