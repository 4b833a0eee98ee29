nmarkers: 2
markersize: 3
maxCorrectionBits: 1
marker_0: "110100001"
marker_1: 000010011