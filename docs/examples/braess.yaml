name: Braess's paradox
description: >
  4000 drivers each take the quickest route. The north route is a narrow road and then a wide one, and the south
  route is the reverse. A shortcut joins the two narrow roads: everyone takes it, and needs 80 minutes.
  Close it by setting shortcut to 100, and everyone needs 65.
variables: [north, south, across]
where:
  drivers: 4000
  wide: 45
  shortcut: 0
  narrowNorth: (north + across) / 100
  narrowSouth: (south + across) / 100
# The minutes that each route takes
operator:
  - narrowNorth + wide
  - wide + narrowSouth
  - narrowNorth + shortcut + narrowSouth
set: [nonnegative, north + south + across == drivers]
