"""What the explorer and the lessons show: settings, numbers and captions, with no plots or widgets."""
