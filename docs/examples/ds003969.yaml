# Meditation against thinking, in five groups. Arnaud Delorme and Claire Braboszcz, CC0,
# doi:10.18112/openneuro.ds003969.v1.0.0. Save this as config.yaml beside the folder ds003969.
recordings: ds003969
conditions:
  meditation: {task: [med1breath, med2]}
  thinking: {task: [think1, think2]}
contrasts: [[meditation, thinking]]
line_frequency: 50
statistics:
  covariates: [age]  # The groups differ in it.
