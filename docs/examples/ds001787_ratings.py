"""Make ratings.tsv for ds001787. Run this in the folder that holds the folder ds001787.

A probe (the value 128) asks three questions, and the buttons 1 to 3 leave the values 2, 4 and 8.
Where fewer or more than three presses follow, the events do not show which answers which, so that
probe's cells stay empty.
"""

from pathlib import Path

import pandas as pd

QUESTIONS, ANSWERS = ["depth", "wandering", "tiredness"], {2: 1, 4: 2, 8: 3}

rows = []
for path in sorted(Path("ds001787").glob("sub-*/ses-*/eeg/*_events.tsv")):
    subject, session = path.parts[1:3]
    events = pd.read_csv(path, sep="\t")
    for number, probe in events.groupby((events["value"] == 128).cumsum()):
        answers = probe["value"].map(ANSWERS).dropna().astype(int).tolist()
        row = {"subject": subject, "session": session, "time": probe["onset"].iloc[0]}
        if len(answers) == len(QUESTIONS):
            row |= dict(zip(QUESTIONS, answers, strict=True))
        if number:
            rows.append(row)
ratings = pd.DataFrame(rows)
ratings.to_csv("ratings.tsv", sep="\t", index=False)
print(f"{ratings['depth'].count()} of {len(ratings)} probes have three answers.")
