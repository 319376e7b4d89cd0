namespace Pagewave.Dsp;

internal static class LeastSquares
{
    /// <summary>
    /// Solves small normal equations by Cholesky's method, leaving out a feature that the earlier ones already
    /// explain.
    /// </summary>
    /// <param name="gram">The products of the features with each other, row by row.</param>
    /// <param name="moments">Their products with the target.</param>
    /// <param name="weights">The solution; only as many features are used as it has room for.</param>
    /// <returns>The part of the target's sum of squares that the fit explains.</returns>
    public static double Solve(ReadOnlySpan<double> gram, ReadOnlySpan<double> moments, Span<double> weights)
    {
        int size = moments.Length,
            used = weights.Length;
        Span<double> lower = stackalloc double[size * size];
        double explained = 0;
        for (int row = 0; row < used; row++)
        {
            double target = moments[row];
            for (int column = 0; column <= row; column++)
            {
                double sum = gram[(row * size) + column];
                for (int k = 0; k < column; k++)
                {
                    sum -= lower[(row * size) + k] * lower[(column * size) + k];
                }

                if (column < row)
                {
                    lower[(row * size) + column] = sum / lower[(column * size) + column];
                    target -= lower[(row * size) + column] * weights[column];
                }
                else
                {
                    lower[(row * size) + row] = sum > 1e-5 * gram[(row * size) + row] ? Math.Sqrt(sum) : double.PositiveInfinity;
                }
            }

            weights[row] = target / lower[(row * size) + row];
            explained += weights[row] * weights[row];
        }

        for (int row = used - 1; row >= 0; row--)
        {
            for (int k = row + 1; k < used; k++)
            {
                weights[row] -= lower[(k * size) + row] * weights[k];
            }

            weights[row] /= lower[(row * size) + row];
        }

        return explained;
    }
}
