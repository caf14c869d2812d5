namespace Moho.Numerics;

/// <summary>Roots and minima of functions of one variable.</summary>
internal static class Roots
{
    /// <summary>The root between two points where the function differs in sign, by Chandrupatla's (1997) mix of bisection and inverse quadratics.</summary>
    public static double Bracketed(Func<double, double> function, double a, double b, double tolerance = 1e-12) =>
        Bracketed(function, a, function(a), b, function(b), tolerance);

    /// <summary>The same, when the values at the ends are already known.</summary>
    public static double Bracketed(Func<double, double> function, double a, double fa, double b, double fb, double tolerance = 1e-12)
    {
        if (fa == 0 || fb == 0)
        {
            return fa == 0 ? a : b;
        }

        if (!(fa < 0 ? fb > 0 : fa > 0 && fb < 0))
        {
            throw new ArgumentException($"No sign change between {a} and {b}.");
        }

        var fraction = 0.5;
        while (true)
        {
            var x = a + fraction * (b - a);
            var fx = function(x);
            double c = a, fc = fa;
            if (fx < 0 != fa < 0)
            {
                (c, fc, b, fb) = (b, fb, a, fa);
            }

            (a, fa) = (x, fx);
            var best = Math.Abs(fa) < Math.Abs(fb) ? a : b;
            var margin = (4e-16 * Math.Abs(best) + tolerance / 2 + double.Epsilon) / Math.Abs(b - a);
            if (fa == 0 || !(margin < 0.5))
            {
                return best;
            }

            double xi = (a - b) / (c - b), phi = (fa - fb) / (fc - fb);
            fraction = phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi
                ? fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
                : 0.5;
            fraction = Math.Clamp(fraction, margin, 1 - margin);
        }
    }

    /// <summary>Every root that a scan in equal steps brackets. NaN marks where the function is undefined.</summary>
    public static List<double> All(Func<double, double> function, double from, double to, int steps = 400, double tolerance = 1e-12)
    {
        var roots = new List<double>();
        double previous = from, previousValue = function(from);
        if (previousValue == 0)
        {
            roots.Add(from);
        }

        for (var step = 1; step <= steps; step++)
        {
            var x = from + (to - from) * step / steps;
            var value = function(x);
            if (value == 0 || value * previousValue < 0)
            {
                roots.Add(Bracketed(function, previous, previousValue, x, value, tolerance));
            }

            (previous, previousValue) = (x, value);
        }

        return roots;
    }

    /// <summary>The position of the minimum of a function with one valley in the interval, by golden sections.</summary>
    public static double Minimum(Func<double, double> function, double a, double b, double tolerance = 1e-9)
    {
        const double Golden = 0.6180339887498949;
        double c = b - Golden * (b - a), d = a + Golden * (b - a), fc = function(c), fd = function(d);
        for (var step = 0; step < 200 && Math.Abs(b - a) > tolerance; step++)
        {
            if (fc < fd)
            {
                (b, d, fd) = (d, c, fc);
                c = b - Golden * (b - a);
                fc = function(c);
            }
            else
            {
                (a, c, fc) = (c, d, fd);
                d = a + Golden * (b - a);
                fd = function(d);
            }
        }

        return (a + b) / 2;
    }
}
