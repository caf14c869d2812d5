namespace Moho.Inversion;

/// <summary>What a model predicts.</summary>
/// <param name="TimesS">One for each pick; NaN where no ray arrives.</param>
/// <param name="Jacobian">The derivative of each time by each parameter, usually a <see cref="SparseMatrix"/>. A lost pick's row is empty.</param>
internal record Prediction(double[] TimesS, ILinearOperator Jacobian);

/// <summary>A travel-time problem as <see cref="GaussNewton"/> sees it: a vector of parameters in, times and their derivatives out.</summary>
internal interface IForwardProblem
{
    double[] ObservedS { get; }

    double[] UncertaintiesS { get; }

    /// <summary>
    /// Rows R of the penalty |R (parameters - reference)|², scaled so that 1 weighs as much as a pick that is off by its uncertainty.
    /// Null for none.
    /// </summary>
    SparseMatrix? Regularisation => null;

    /// <summary>A typical change of each parameter, which puts velocities and depths on one footing when a step is damped. Null for all ones.</summary>
    double[]? ParameterScales => null;

    Prediction Predict(double[] parameters, CancellationToken cancellation);

    /// <summary>Mends a trial model in place, as by uncrossing boundaries or keeping velocities positive.</summary>
    void Constrain(double[] trial, double[] current)
    {
    }
}
