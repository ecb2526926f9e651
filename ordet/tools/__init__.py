"""What builds on solving: simulation, studies, passes and TLEs."""
