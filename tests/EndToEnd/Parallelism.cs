// Many tests mostly wait for pictures to play in real time, so more run at once than a small machine has cores.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]
