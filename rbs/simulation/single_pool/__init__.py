"""One troublesome part, day by day, after Hase's thesis on the F/A-18 inertial navigation unit."""
