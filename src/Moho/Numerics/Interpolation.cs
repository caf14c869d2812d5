namespace Moho.Numerics;

internal static class Interpolation
{
    /// <summary>Linear between nodes at rising positions, and constant beyond the ends.</summary>
    public static double Linear(IReadOnlyList<double> positions, IReadOnlyList<double> values, double x)
    {
        if (x <= positions[0] || x >= positions[^1])
        {
            return x <= positions[0] ? values[0] : values[^1];
        }

        var i = Interval(positions, x);
        return values[i] + (values[i + 1] - values[i]) * (x - positions[i]) / (positions[i + 1] - positions[i]);
    }

    /// <summary>The index of the node that starts the interval holding x, clamped to the first and last intervals.</summary>
    public static int Interval(IReadOnlyList<double> positions, double x)
    {
        int low = 0, high = positions.Count - 1;
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = positions[middle] <= x ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Equally spaced values, both ends included.</summary>
    public static double[] Spaced(double from, double to, int count)
    {
        var values = new double[count];
        for (var i = 0; i < count; i++)
        {
            values[i] = i == 0 ? from : i == count - 1 ? to : from + (to - from) * i / (count - 1);
        }

        return values;
    }
}
