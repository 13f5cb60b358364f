"""Two engines that give the same counts, and the timetable and lines that they share."""
