using MathNet.Numerics.LinearAlgebra;
using Moho.Models;
using Moho.Numerics;

namespace Moho.Tests.SurfaceWaves;

/// <summary>
/// A Rayleigh secular function that shares nothing with the solver's: the motion-stress equations are integrated by Taylor
/// series in short steps, keeping the two solutions orthonormal. It is for solid layers.
/// </summary>
internal static class DenseSearch
{
    public static double Stress(LayeredModel1D model, double omega, double velocity)
    {
        var k = omega / velocity;
        var unit = model.Layers[^1].DensityGCm3!.Value * velocity * velocity * 4;
        var halfSpace = Matrix<double>.Build.DenseOfRowArrays(System(model.Layers[^1], velocity, unit));

        // Multiplying by (B - a)(B - b) leaves only the solutions that decay as exp(-az) and exp(-bz).
        Matrix<double> Less(double speed) => halfSpace - Math.Sqrt(1 - Math.Pow(velocity / speed, 2)) * Matrix<double>.Build.DenseIdentity(4);
        var decaying = Less(model.Layers[^1].VpKmS) * Less(model.Layers[^1].VsKmS!.Value);
        double[] first = decaying.Column(2).ToArray(), second = decaying.Column(3).ToArray();
        foreach (var layer in model.Layers.SkipLast(1).Reverse())
        {
            var steps = (int)Math.Ceiling(k * layer.ThicknessKm * Math.Max(1, velocity / layer.VsKmS!.Value) / 2);
            var system = System(layer, velocity, unit);
            for (var step = 0; step < steps; step++)
            {
                first = Unit(Advance(system, first, -k * layer.ThicknessKm / steps));
                second = Advance(system, second, -k * layer.ThicknessKm / steps);
                Vectors.AddScaled(second, -Vectors.Dot(first, second), first);
                second = Unit(second);
            }
        }

        return first[2] * second[3] - first[3] * second[2];
    }

    private static double[] Unit(double[] vector)
    {
        var length = Math.Sqrt(Vectors.Dot(vector, vector));
        return Array.ConvertAll(vector, value => value / length);
    }

    private static double[] Advance(double[][] b, double[] start, double distance)
    {
        double[] sum = [.. start];
        var (u, w, s, n) = (start[0], start[1], start[2], start[3]);
        for (var order = 1; order < 22; order++)
        {
            var h = distance / order;
            (u, w, s, n) = (h * (b[0][1] * w + b[0][2] * s), h * (b[1][0] * u + b[1][3] * n), h * (b[2][0] * u + b[2][3] * n), h * (b[3][1] * w + b[3][2] * s));
            (sum[0], sum[1], sum[2], sum[3]) = (sum[0] + u, sum[1] + w, sum[2] + s, sum[3] + n);
        }

        return sum;
    }

    private static double[][] System(Layer1D layer, double velocity, double unit)
    {
        var density = layer.DensityGCm3!.Value / unit;
        double mu = density * Math.Pow(layer.VsKmS!.Value, 2), g = density * layer.VpKmS * layer.VpKmS, lambda = g - 2 * mu, inertia = density * velocity * velocity;
        return [[0, 1, 1 / mu, 0], [-lambda / g, 0, 0, 1 / g], [4 * mu * (lambda + mu) / g - inertia, 0, 0, lambda / g], [0, -inertia, -1, 0]];
    }
}
