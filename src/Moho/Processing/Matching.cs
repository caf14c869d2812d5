using Moho.Numerics;

namespace Moho.Processing;

/// <summary>The matched filter.</summary>
internal static class Matching
{
    /// <summary>The normalised correlation, from -1 to 1, of a template with each window of a longer run of values.</summary>
    public static double[] Correlations(ReadOnlySpan<double> values, ReadOnlySpan<double> template)
    {
        var result = new double[values.Length - template.Length + 1];
        var size = Math.Sqrt(Vectors.Dot(template, template));
        for (var lag = 0; lag < result.Length; lag++)
        {
            var window = values.Slice(lag, template.Length);
            var norm = size * Math.Sqrt(Vectors.Dot(window, window));
            result[lag] = norm > 0 ? Vectors.Dot(window, template) / norm : 0;
        }

        return result;
    }
}
