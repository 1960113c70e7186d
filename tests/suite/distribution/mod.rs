mod knapsack;
